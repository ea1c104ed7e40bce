/** Supervises work that Spring starts and stops. */
@NullMarked
package dev.engineruntime.spring.internal.adopt;

import org.jspecify.annotations.NullMarked;
