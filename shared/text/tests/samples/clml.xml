<Legislation><Primary><Body><P1group RestrictStartDate="2026-05-01"><Title>Logs</Title>
<P1 id="section-1"><Pnumber>1</Pnumber><P1para><P2><Pnumber>1</Pnumber><P2para><Text>Keep a <Repeal>paper </Repeal>log of:</Text>
<OrderedList Type="alpha" Decoration="parens"><ListItem><Para><Text>each voyage, for 2 years.</Text></Para></ListItem></OrderedList>
</P2para></P2></P1para></P1></P1group></Body></Primary></Legislation>
