package dev.engineruntime.sample;

import org.springframework.stereotype.Component;

/** Stands for the wholesaler's service, which is somebody else's. */
@Component
public class Wholesaler {

    /** Waits for the next delivery, and returns its number of items. */
    public int nextDelivery() throws InterruptedException {
        Thread.sleep(1000);
        return 10;
    }

    /** The percentage that the wholesaler takes off its prices today. */
    public int discount() {
        return 5;
    }
}
