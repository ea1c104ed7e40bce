/** Warns when the modules stop while a Kafka listener is still handling its last poll. */
@NullMarked
package dev.engineruntime.spring.internal.drain.kafka;

import org.jspecify.annotations.NullMarked;
