/** Supervises what Spring starts and stops: lifecycle beans and listener containers. */
@NullMarked
package dev.engineruntime.spring.internal.adopt;

import org.jspecify.annotations.NullMarked;
