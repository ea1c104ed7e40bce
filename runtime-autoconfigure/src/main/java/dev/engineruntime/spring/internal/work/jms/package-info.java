/** Spring's JMS listener containers. */
@NullMarked
package dev.engineruntime.spring.internal.work.jms;

import org.jspecify.annotations.NullMarked;
