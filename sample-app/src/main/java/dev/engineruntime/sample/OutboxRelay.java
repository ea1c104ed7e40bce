package dev.engineruntime.sample;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import java.io.IOException;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.stereotype.Component;
import org.springframework.transaction.CannotCreateTransactionException;

/**
 * A module that works in the background: it hands accepted orders to the warehouse. It has no retry loop. If the
 * warehouse throws or hangs, the engine restarts the relay, and the order is still in the outbox.
 */
@Component
class OutboxRelay implements EngineModule {

    private static final Logger log = LoggerFactory.getLogger(OutboxRelay.class);
    private static final Duration POLL = Duration.ofMillis(200);

    private final Orders orders;
    private final Warehouse warehouse;

    OutboxRelay(Orders orders, Warehouse warehouse) {
        this.orders = orders;
        this.warehouse = warehouse;
    }

    @Override
    public void start(ModuleContext context) {
        context.run("relay", this::relay);
    }

    private void relay(ModuleContext context) throws IOException, InterruptedException {
        do {
            context.heartbeat();
            try {
                shipWhatIsWaiting(context);
            } catch (DataAccessResourceFailureException | CannotCreateTransactionException outage) {
                // A restart would not bring the database back, and its check already holds readiness down.
                log.debug("Waiting for the database", outage);
            }
        } while (context.sleep(POLL));
    }

    private void shipWhatIsWaiting(ModuleContext context) throws IOException, InterruptedException {
        for (CustomerOrder order : orders.waitingToShip()) {
            if (context.isStopping()) {
                return;
            }
            warehouse.ship(order);
            orders.markShipped(order.id());
            context.heartbeat();
        }
    }
}
