<DIV5><HEAD>PART 12—FERRIES</HEAD><DIV8><HEAD>§ 12.3 Records.</HEAD><P>(a) <I>Logs.</I> (1) Keep a log for 2 years.</P>
<P>(2) The fee is $60.</P><CITA>[80 FR 1]</CITA></DIV8></DIV5>
