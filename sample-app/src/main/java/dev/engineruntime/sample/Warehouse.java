package dev.engineruntime.sample;

import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Where a real service would call its warehouse. It may get an order twice, so a real one must go by the id. */
@Component
public class Warehouse {

    private static final Logger log = LoggerFactory.getLogger(Warehouse.class);

    public void ship(CustomerOrder order) throws IOException, InterruptedException {
        log.info("Shipping order {}: {} x {}", order.id(), order.quantity(), order.sku());
    }
}
