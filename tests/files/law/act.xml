<?xml version="1.0" encoding="UTF-8"?>
<akomaNtoso xmlns="http://docs.oasis-open.org/legaldocml/ns/akn/3.0">
  <act name="act">
    <meta>
      <identification source="#printer">
        <FRBRWork>
          <FRBRthis value="/akn/xx/act/2021/14/!main"/>
          <FRBRuri value="/akn/xx/act/2021/14"/>
          <FRBRdate date="2021-06-10" name="enacted"/>
          <FRBRauthor href="#parliament"/>
          <FRBRcountry value="xx"/>
        </FRBRWork>
        <FRBRManifestation>
          <FRBRthis value="/akn/xx/act/2021/14/eng@/!main.xml"/>
          <FRBRuri value="/akn/xx/act/2021/14/eng@.xml"/>
          <FRBRdate date="2025-03-02" name="generated"/>
          <FRBRauthor href="#printer"/>
        </FRBRManifestation>
      </identification>
    </meta>
    <preface><longTitle><p>Harbour Pilots Act 2021</p></longTitle></preface>
    <body>
      <section eId="sec_1">
        <num>1.</num>
        <heading>Duty to hold a licence</heading>
        <content><p>No person may act as a pilot in a harbour without a licence from the Authority.</p></content>
      </section>
      <section eId="sec_2">
        <num>2.</num>
        <heading>Applications</heading>
        <subsection eId="sec_2__subsec_1">
          <num>(1)</num>
          <content><p>An application must be accompanied by a fee of £450.</p></content>
        </subsection>
        <subsection eId="sec_2__subsec_2">
          <num>(2)</num>
          <content><p>The Authority must decide an application within 60 days.</p></content>
        </subsection>
      </section>
      <section eId="sec_3">
        <num>3.</num>
        <heading>Appeals</heading>
        <subsection eId="sec_3__subsec_1">
          <num>(1)</num>
          <content><p>A person whose application is refused may appeal to the Tribunal within 28 days.</p></content>
        </subsection>
        <subsection eId="sec_3__subsec_2">
          <num>(2)</num>
          <content><p>The Tribunal must hear the appeal within 90 days.</p></content>
        </subsection>
      </section>
      <section eId="sec_4">
        <num>4.</num>
        <heading>Offences</heading>
        <content><p>A person who acts as a pilot without a licence is liable to a fine of £20,000.</p></content>
      </section>
    </body>
  </act>
</akomaNtoso>
