<uscDoc><main><section><num>§ 101.</num><heading>Logs</heading><subsection><num>(a)</num><content>The fee is $60.</content></subsection>
<sourceCredit>(Pub. L. 99–1.)</sourceCredit></section><section status="repealed"><num>§ 102.</num></section></main></uscDoc>
