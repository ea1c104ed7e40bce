package dev.engineruntime.sample;

import java.io.IOException;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Where a real service would use its payment provider's library. */
@Component
public class PaymentProvider {

    private static final Logger log = LoggerFactory.getLogger(PaymentProvider.class);

    private volatile boolean connected;

    public void connect() throws IOException, InterruptedException {
        connected = true;
    }

    public boolean isConnected() {
        return connected;
    }

    public void disconnect() throws InterruptedException {
        connected = false;
    }

    boolean charge(UUID order, long cents) {
        log.debug("Charging {} cents for order {}", cents, order);
        return isConnected();
    }
}
