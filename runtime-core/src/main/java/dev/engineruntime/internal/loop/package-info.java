/** The one queue of decisions, its timers, and the jobs that decisions ask for. It starts no thread. */
@NullMarked
package dev.engineruntime.internal.loop;

import org.jspecify.annotations.NullMarked;
