/** Watches background work of any kind: finds it, reads it, judges its state and reports that. It knows no library. */
@NullMarked
package dev.engineruntime.spring.internal.watch;

import org.jspecify.annotations.NullMarked;
