<?xml version="1.0" encoding="UTF-8"?>
<catalog>
  <book id="emma">
    <title>Emma</title>
    <year>1815</year>
    <author>Jane Austen</author>
  </book>
</catalog>
