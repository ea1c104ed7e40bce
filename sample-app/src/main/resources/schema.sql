create table if not exists product (
    sku varchar(32) primary key,
    price_cents bigint not null
);

create table if not exists customer_order (
    id uuid primary key,
    sku varchar(32) not null references product,
    quantity int not null,
    total_cents bigint not null,
    payment varchar(16) not null,
    shipped boolean not null default false
);

create table if not exists outbox (
    position bigint generated always as identity primary key,
    order_id uuid not null references customer_order
);
