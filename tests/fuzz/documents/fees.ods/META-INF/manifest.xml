<manifest:manifest><manifest:file-entry manifest:full-path="content.xml"/></manifest:manifest>
