package dev.engineruntime.sample;

import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.annotation.Transactional;

/** Stores orders. An order and its outbox entry are written together, so an accepted order cannot be forgotten. */
@Repository
class Orders {

    private final JdbcClient database;

    Orders(JdbcClient database) {
        this.database = database;
    }

    @Transactional
    void add(CustomerOrder order) {
        database.sql("insert into customer_order values (:id, :sku, :quantity, :totalCents, :payment, :shipped)")
                .paramSource(order)
                .update();
        database.sql("insert into outbox (order_id) values (?)")
                .param(order.id())
                .update();
    }

    Optional<CustomerOrder> find(UUID id) {
        return database.sql("select * from customer_order where id = ?")
                .param(id)
                .query(CustomerOrder.class)
                .optional();
    }

    List<CustomerOrder> waitingToShip() {
        return database.sql(
                        "select o.* from outbox join customer_order o on o.id = order_id order by position limit 500")
                .query(CustomerOrder.class)
                .list();
    }

    @Transactional
    void markShipped(UUID id) {
        database.sql("update customer_order set shipped = true where id = ?")
                .param(id)
                .update();
        database.sql("delete from outbox where order_id = ?").param(id).update();
    }
}
