/** One activation of one module: its hooks, tasks and timeouts. It decides nothing about what follows. */
@NullMarked
package dev.engineruntime.internal.activation;

import org.jspecify.annotations.NullMarked;
