/** Assembles the parts into the runtime that users call. */
@NullMarked
package dev.engineruntime.internal.engine;

import org.jspecify.annotations.NullMarked;
