/** Spring Integration's inbound MQTT adapters. */
@NullMarked
package dev.engineruntime.spring.internal.work.mqtt;

import org.jspecify.annotations.NullMarked;
