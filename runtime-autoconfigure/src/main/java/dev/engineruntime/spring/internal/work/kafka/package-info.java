/** Spring Kafka's listener containers. */
@NullMarked
package dev.engineruntime.spring.internal.work.kafka;

import org.jspecify.annotations.NullMarked;
