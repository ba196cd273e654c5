<?xml version="1.0" encoding="UTF-8"?>
<catalog>
  <section>
    <title>Novels</title>
    <book id="emma">
      <title>Emma</title>
      <author>Jane Austen</author>
      <year>1815</year>
    </book>
    <section>
      <title>At sea &amp; abroad</title>
      <book id="moby-dick">
        <title>Moby-Dick</title>
        <author>Herman Melville</author>
        <note>The ship is the <em>Pequod</em>.</note>
      </book>
    </section>
  </section>
</catalog>
