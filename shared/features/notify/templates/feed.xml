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
        {%- for line in entry.lines %}
        <p><strong>{% if line.url %}<a href="{{ line.url|href }}">{{ line.heading }}</a>{% else %}{{ line.heading }}{% endif %}</strong>
          {%- if line.about %}<br/>{{ line.about }}{% endif %}
          {%- if line.meaning %}<br/>{{ line.meaning }}{% endif %}
          {%- if line.was %}<br/>Was: {{ line.was.text }}{% endif %}
          {%- if line.now %}<br/>Now: {{ line.now.text }}{% endif %}
          {%- for value in line["values"] %}<br/>{{ value }}{% endfor %}
          {%- if line.quote %}<br/>“{{ line.quote }}”{% endif -%}
        </p>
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
