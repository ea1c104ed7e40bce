/** The methods that Spring calls on an executor. */
@NullMarked
package dev.engineruntime.spring.internal.work.async;

import org.jspecify.annotations.NullMarked;
