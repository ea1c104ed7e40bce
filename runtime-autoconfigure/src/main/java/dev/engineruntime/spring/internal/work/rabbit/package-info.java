/** RabbitMQ's simple and direct listener containers. */
@NullMarked
package dev.engineruntime.spring.internal.work.rabbit;

import org.jspecify.annotations.NullMarked;
