<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  <id>{{ id }}</id>
  <title>Changes in {{ project }}</title>
  <updated>{{ updated }}</updated>
  <author><name>{{ organisation }}</name></author>
  <generator>LegalWatchDog</generator>
  <link rel="self" type="application/atom+xml" href="{{ own_url|href }}"/>
  <link rel="alternate" type="text/html" href="{{ page_url|href }}"/>
  {%- for entry in entries %}
  <entry>
    <id>{{ entry.id }}</id>
    <title>{{ entry.notice.title }}</title>
    <updated>{{ entry.updated }}</updated>
    <link rel="alternate" type="text/html" href="{{ entry.url|href }}"/>
    {%- for jurisdiction in entry.notice.source.jurisdictions %}
    <category term="{{ jurisdiction.name }}"/>
    {%- endfor %}
    <content type="xhtml">
      <div xmlns="http://www.w3.org/1999/xhtml">
        <p>{{ entry.notice.source.name }}</p>
        {%- for difference in entry.notice.differences %}
        <p><strong>{{ difference.name or "Wording" }}</strong><br/>Was: {{ difference.old or "(not there)" }}<br/>Now: {{ difference.new or "(removed)" }}</p>
        {%- endfor %}
        {%- if entry.notice.more %}
        <p>And {{ entry.notice.more }} more.</p>
        {%- endif %}
        {%- for remark in entry.notice.remarks %}
        <p>{{ remark }}</p>
        {%- endfor %}
      </div>
    </content>
  </entry>
  {%- endfor %}
</feed>
