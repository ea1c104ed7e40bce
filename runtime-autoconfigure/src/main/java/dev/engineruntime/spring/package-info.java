/** Engine Runtime in Spring Boot. Applications use the API in {@code dev.engineruntime}, and configuration keys. */
@NullMarked
package dev.engineruntime.spring;

import org.jspecify.annotations.NullMarked;
