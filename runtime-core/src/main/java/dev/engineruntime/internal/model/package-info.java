/** The state of a runtime. Only decisions read and write it, apart from the stop signal. */
@NullMarked
package dev.engineruntime.internal.model;

import org.jspecify.annotations.NullMarked;
