package dev.engineruntime.sample;

import java.util.UUID;

/**
 * An accepted order.
 *
 * @param payment {@code card} or {@code invoice}
 */
public record CustomerOrder(UUID id, String sku, int quantity, long totalCents, String payment, boolean shipped) {}
