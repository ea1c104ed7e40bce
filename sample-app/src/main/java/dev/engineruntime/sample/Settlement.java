package dev.engineruntime.sample;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import org.springframework.context.annotation.Profile;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;

/** A worker that runs once, for the Job in docs/kubernetes/job.yml: it books the sales, and is done. */
@Component
@Profile("settlement")
class Settlement implements EngineModule {

    private final JdbcClient database;
    private final Accounting accounting;

    Settlement(JdbcClient database, Accounting accounting) {
        this.database = database;
        this.accounting = accounting;
    }

    @Override
    public void start(ModuleContext context) {
        context.run(
                "settle",
                task -> accounting.settle(database.sql("select coalesce(sum(total_cents), 0) from customer_order")
                        .query(Long.class)
                        .single()));
    }
}
