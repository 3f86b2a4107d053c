<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets a desktop know XPAT's region files and dictionaries by content. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-xpat-regions">
    <comment>XPAT region file or match set</comment>
    <magic priority="50">
      <match type="string" offset="0" value="\0\0\0\1\1\2\3\4"/>
      <match type="string" offset="0" value="\0\0\0\3\1\2\3\4"/>
      <match type="string" offset="0" value="\0\0\0\4\1\2\3\4"/>
      <match type="string" offset="0" value="\1\0\0\0\4\3\2\1"/>
      <match type="string" offset="0" value="\3\0\0\0\4\3\2\1"/>
      <match type="string" offset="0" value="\4\0\0\0\4\3\2\1"/>
    </magic>
  </mime-type>
  <mime-type type="text/x-xpat-dictionary">
    <comment>XPAT data dictionary</comment>
    <sub-class-of type="text/plain"/>
    <magic priority="50">
      <match type="string" offset="0:64" value="&lt;DB&gt;">
        <match type="string" offset="4:256" value="&lt;Text&gt;"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
