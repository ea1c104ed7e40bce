package dev.engineruntime.sample;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** Two ordinary jobs, which know nothing of the engine. They share the one thread of Boot's scheduler. */
@Component
class Reports {

    private static final Logger log = LoggerFactory.getLogger(Reports.class);

    private final JdbcClient database;
    private final Accounting accounting;

    Reports(JdbcClient database, Accounting accounting) {
        this.database = database;
        this.accounting = accounting;
    }

    @Scheduled(fixedDelayString = "2s")
    void sales() throws InterruptedException {
        accounting.book(database.sql("select coalesce(sum(total_cents), 0) from customer_order")
                .query(Long.class)
                .single());
    }

    @Scheduled(fixedDelayString = "2s")
    void backlog() {
        log.debug(
                "Orders that wait to ship: {}",
                database.sql("select count(*) from outbox").query(Long.class).single());
    }
}
