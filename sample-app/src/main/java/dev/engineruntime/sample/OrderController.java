package dev.engineruntime.sample;

import dev.engineruntime.EngineRuntime;
import java.net.URI;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ResponseStatusException;

@RestController
@RequestMapping("/orders")
class OrderController {

    private static final int MOST_ITEMS = 1000;

    private final Orders orders;
    private final Catalogue catalogue;
    private final PaymentClient payments;
    private final EngineRuntime engine;

    OrderController(Orders orders, Catalogue catalogue, PaymentClient payments, EngineRuntime engine) {
        this.orders = orders;
        this.catalogue = catalogue;
        this.payments = payments;
        this.engine = engine;
    }

    @PostMapping
    @Transactional
    ResponseEntity<CustomerOrder> place(@RequestBody NewOrder wish) {
        String sku = wish.sku();
        if (sku == null || wish.quantity() < 1 || wish.quantity() > MOST_ITEMS) {
            throw new ResponseStatusException(
                    HttpStatus.BAD_REQUEST, "Send a sku, and a quantity from 1 to " + MOST_ITEMS);
        }
        long price = catalogue
                .priceOf(sku)
                .orElseThrow(() -> new ResponseStatusException(HttpStatus.BAD_REQUEST, "No product has this sku"));
        UUID id = UUID.randomUUID();
        long total = price * wish.quantity();
        boolean paid = engine.admit("paymentClient").admitted() && payments.charge(id, total);
        CustomerOrder order = new CustomerOrder(id, sku, wish.quantity(), total, paid ? "card" : "invoice", false);
        orders.add(order);
        return ResponseEntity.created(URI.create("/orders/" + id)).body(order);
    }

    @GetMapping("/{id}")
    ResponseEntity<CustomerOrder> find(@PathVariable UUID id) {
        return ResponseEntity.of(orders.find(id));
    }

    record NewOrder(@Nullable String sku, int quantity) {}
}
