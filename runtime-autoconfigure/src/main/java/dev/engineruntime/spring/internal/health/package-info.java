/** The engine's part in Actuator's health endpoint. */
@NullMarked
package dev.engineruntime.spring.internal.health;

import org.jspecify.annotations.NullMarked;
