package dev.engineruntime.sample;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.stereotype.Component;

/** Background work as many applications have it: a hand-made thread and a private pool. It knows nothing of the engine. */
@Component
class Stocktaking implements InitializingBean, DisposableBean {

    private static final Logger log = LoggerFactory.getLogger(Stocktaking.class);

    private final Wholesaler wholesaler;
    private final Thread receiver = new Thread(this::receiveDeliveries, "deliveries");
    private final ScheduledExecutorService discounts = Executors.newScheduledThreadPool(1);

    Stocktaking(Wholesaler wholesaler) {
        this.wholesaler = wholesaler;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Hardly any application looks at it, which is why the engine does.
    public void afterPropertiesSet() {
        receiver.setDaemon(true);
        receiver.start();
        discounts.scheduleWithFixedDelay(
                () -> log.debug("Today's discount: {}%", wholesaler.discount()), 1, 1, TimeUnit.SECONDS);
    }

    @Override
    public void destroy() {
        receiver.interrupt();
        discounts.shutdownNow();
    }

    private void receiveDeliveries() {
        try {
            while (true) {
                log.debug("Items delivered: {}", wholesaler.nextDelivery());
            }
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
    }
}
