/** The {@code engine} Actuator endpoint: the reports, the commands and the status page. */
@NullMarked
package dev.engineruntime.spring.internal.endpoint;

import org.jspecify.annotations.NullMarked;
