package dev.engineruntime.sample;

import dev.engineruntime.EngineModule;
import dev.engineruntime.ModuleContext;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ResponseStatusException;

/** A module that warms up: it has started once the prices are in memory. */
@Component
class Catalogue implements EngineModule {

    private final JdbcClient database;
    private volatile @Nullable Map<String, Long> prices;

    Catalogue(JdbcClient database) {
        this.database = database;
    }

    @Override
    public void start(ModuleContext context) {
        prices = database.sql("select * from product").query(Product.class).list().stream()
                .collect(Collectors.toUnmodifiableMap(Product::sku, Product::priceCents));
    }

    @Override
    public void stop(ModuleContext context) {
        prices = null;
    }

    Optional<Long> priceOf(String sku) {
        Map<String, Long> loaded = prices;
        if (loaded == null) {
            throw new ResponseStatusException(HttpStatus.SERVICE_UNAVAILABLE, "The catalogue is not running");
        }
        return Optional.ofNullable(loaded.get(sku));
    }

    record Product(String sku, long priceCents) {}
}
