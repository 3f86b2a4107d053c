<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets a desktop know a GoldED registry by content. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-golded-registry">
    <comment>GoldED registry or preset</comment>
    <magic priority="50"><match type="string" offset="0" value="OOP\0"/></magic>
  </mime-type>
</mime-info>
