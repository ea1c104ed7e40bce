/** Meters, observations, application and audit events, and the termination log. */
@NullMarked
package dev.engineruntime.spring.internal.signals;

import org.jspecify.annotations.NullMarked;
