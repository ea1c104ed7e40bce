package dev.engineruntime.spring.internal.context;

import dev.engineruntime.internal.text.Text;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionOverrideException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Boot's own advice is to allow overriding, which would replace the application's bean with the engine's. */
@Order(Ordered.HIGHEST_PRECEDENCE)
class BeanNameAnalyzer extends AbstractFailureAnalyzer<BeanDefinitionOverrideException> {

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, BeanDefinitionOverrideException cause) {
        if (!(cause.getBeanDefinition() instanceof AnnotatedBeanDefinition definition)
                || !definition.getMetadata().getClassName().startsWith("dev.engineruntime.spring.internal.")) {
            return null;
        }
        return new FailureAnalysis(
                "The application has a bean named '" + Text.oneLine(cause.getBeanName())
                        + "', and so has Engine Runtime.",
                "Rename the application's bean, or set engine.enabled=false. Do not allow bean overriding for this.",
                cause);
    }
}
