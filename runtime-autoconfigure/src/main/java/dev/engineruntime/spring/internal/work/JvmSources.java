package dev.engineruntime.spring.internal.work;

import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.watch.Watch;
import dev.engineruntime.spring.internal.work.capacity.HikariPools;
import dev.engineruntime.spring.internal.work.capacity.WebServerPool;
import dev.engineruntime.spring.internal.work.jvm.HeldWork;
import java.util.ArrayList;
import java.util.List;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/** The sources that install no hooks, and so need not exist until the application has started. */
final class JvmSources {

    private JvmSources() {}

    static List<BackgroundWork.Source> of(ConfigurableApplicationContext context, Watch watch) {
        List<BackgroundWork.Source> sources = new ArrayList<>(List.of(new HeldWork(context.getBeanFactory(), watch)));
        ClassLoader loader = JvmSources.class.getClassLoader();
        if (watch.settings().watches("executor")
                && ClassUtils.isPresent("org.springframework.boot.web.server.WebServer", loader)) {
            sources.add(new WebServerPool(context, watch.stacks()));
        }
        if (watch.settings().watches("connections")
                && ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", loader)) {
            sources.add(new HikariPools(context.getBeanFactory()));
        }
        return sources;
    }
}
