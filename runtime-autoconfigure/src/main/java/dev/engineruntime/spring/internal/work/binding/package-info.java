/** Spring Cloud Stream's input bindings. */
@NullMarked
package dev.engineruntime.spring.internal.work.binding;

import org.jspecify.annotations.NullMarked;
