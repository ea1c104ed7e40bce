/**
 * The state of a runtime. Its fields are private, and change only through named transitions, which refuse an illegal
 * step and note the change for the next snapshot. Only decisions touch it, apart from {@code StopSignal} and
 * {@code OwedCleanUps}.
 */
@NullMarked
package dev.engineruntime.internal.model;

import org.jspecify.annotations.NullMarked;
