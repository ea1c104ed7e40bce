/** Kafka Streams clients. */
@NullMarked
package dev.engineruntime.spring.internal.work.streams;

import org.jspecify.annotations.NullMarked;
