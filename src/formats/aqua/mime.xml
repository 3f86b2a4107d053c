<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets a desktop know AqUa SimpleData by content. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-aqua-simpledata">
    <comment>AqUa SimpleData</comment>
    <magic priority="50">
      <match type="string" offset="0" value="AqUa SimpleData\n"/>
      <match type="string" offset="0" value="AqUa SimpleDaTa\n"/>
    </magic>
    <glob pattern="*.celmod"/>
    <glob pattern="*.aqmod"/>
  </mime-type>
</mime-info>
