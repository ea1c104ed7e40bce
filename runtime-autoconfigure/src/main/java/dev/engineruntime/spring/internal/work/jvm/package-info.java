/** The work that needs no integration: the threads, pools and timers that the JVM and the application's beans hold. */
@NullMarked
package dev.engineruntime.spring.internal.work.jvm;

import org.jspecify.annotations.NullMarked;
