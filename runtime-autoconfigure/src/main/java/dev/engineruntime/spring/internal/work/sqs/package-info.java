/** The SQS listener containers of Spring Cloud AWS. */
@NullMarked
package dev.engineruntime.spring.internal.work.sqs;

import org.jspecify.annotations.NullMarked;
