merge into product key (sku) values ('tea', 450), ('coffee', 690), ('cocoa', 520);
