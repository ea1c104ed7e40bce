/** Kubernetes Events on the application's own pod. Nothing here is loaded unless they are turned on. */
@NullMarked
package dev.engineruntime.spring.internal.kubernetes;

import org.jspecify.annotations.NullMarked;
