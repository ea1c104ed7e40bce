package dev.engineruntime.spring.internal.story;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Acts once the application's beans have been destroyed. Spring makes a factory post-processor before them, and
 * destroys in reverse.
 */
final class AfterLastBeanDestroyed implements BeanFactoryPostProcessor, DisposableBean {

    private volatile Runnable action = () -> {};

    void runs(Runnable last) {
        action = last;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        // Being made this early is all that it needs.
    }

    @Override
    public void destroy() {
        action.run();
    }
}
