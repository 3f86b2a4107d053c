<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets a desktop know the streams of a GZigZag space by content. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-gzigzag-stream">
    <comment>Stream of a GZigZag space</comment>
    <magic priority="50"><match type="string" offset="0" value="GZZ0\0\0\0\0"/></magic>
  </mime-type>
</mime-info>
