/** Checks that come from configuration: HTTP addresses and Actuator indicators. */
@NullMarked
package dev.engineruntime.spring.internal.checks;

import org.jspecify.annotations.NullMarked;
