<Statute xmlns:lims="http://justice.gc.ca/lims" lims:current-date="2026-05-04"><Identification><ShortTitle>Ferries Act</ShortTitle></Identification>
<Body><Section lims:fid="7"><MarginalNote>Fees</MarginalNote><Label>1</Label><Text>The fee is $60.</Text></Section></Body></Statute>
