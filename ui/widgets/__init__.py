"""Fields, forms, tables and notices that every panel uses."""
