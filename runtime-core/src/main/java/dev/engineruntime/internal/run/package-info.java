/** One run of one module: its hooks, tasks and timeouts. It decides nothing about what follows. */
@NullMarked
package dev.engineruntime.internal.run;

import org.jspecify.annotations.NullMarked;
