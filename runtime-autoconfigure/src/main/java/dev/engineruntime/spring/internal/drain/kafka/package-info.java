/** Waits for the records that Kafka's listeners have polled. */
@NullMarked
package dev.engineruntime.spring.internal.drain.kafka;

import org.jspecify.annotations.NullMarked;
