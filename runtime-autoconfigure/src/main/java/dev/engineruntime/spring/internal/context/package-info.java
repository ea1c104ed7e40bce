/** Ties the runtime to the life of the application context. */
@NullMarked
package dev.engineruntime.spring.internal.context;

import org.jspecify.annotations.NullMarked;
