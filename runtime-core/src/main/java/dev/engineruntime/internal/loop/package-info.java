/** The one queue of decisions, its timers, and the threads that run user code. */
@NullMarked
package dev.engineruntime.internal.loop;

import org.jspecify.annotations.NullMarked;
