/** The real clock, and the base of clocks that tests move. */
@NullMarked
package dev.engineruntime.internal.time;

import org.jspecify.annotations.NullMarked;
