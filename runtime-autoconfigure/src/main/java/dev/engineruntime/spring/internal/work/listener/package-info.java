/** What the kinds of message listener have in common. */
@NullMarked
package dev.engineruntime.spring.internal.work.listener;

import org.jspecify.annotations.NullMarked;
