package dev.engineruntime.sample.demo;

import java.util.List;
import java.util.stream.Stream;
import org.springframework.http.HttpStatus;
import org.springframework.web.server.ResponseStatusException;

enum Fault {
    WAREHOUSE_DOWN,
    WAREHOUSE_HANGS,
    DATABASE_DOWN,
    DATABASE_SLOW,
    PAYMENTS_DOWN,
    PAYMENTS_SLOW,
    ACCOUNTING_HANGS,
    DELIVERIES_HANG,
    DISCOUNTS_THROW,
    SETTLEMENT_FAILS,
    HEAP_FULL;

    static Fault named(String name) {
        return Stream.of(values())
                .filter(fault -> fault.name().equalsIgnoreCase(name.replace('-', '_')))
                .findFirst()
                .orElseThrow(
                        () -> new ResponseStatusException(HttpStatus.NOT_FOUND, "The faults are " + List.of(values())));
    }
}
