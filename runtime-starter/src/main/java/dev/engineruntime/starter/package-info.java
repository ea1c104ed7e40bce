/** The starter has no code. It brings the runtime, its auto-configuration and Actuator. */
@NullMarked
package dev.engineruntime.starter;

import org.jspecify.annotations.NullMarked;
