/** An order service with three modules: a catalogue, an outbox relay and an optional payment client. */
@NullMarked
package dev.engineruntime.sample;

import org.jspecify.annotations.NullMarked;
