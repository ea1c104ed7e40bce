package dev.engineruntime.spring.internal.modules;

import dev.engineruntime.internal.host.InvalidSetting;
import dev.engineruntime.internal.host.ModuleDeclaration;
import dev.engineruntime.internal.text.Spelling;
import dev.engineruntime.spring.BackgroundWork;
import dev.engineruntime.spring.internal.settings.ModuleProperties;
import dev.engineruntime.spring.internal.watch.ProcessFault;
import dev.engineruntime.spring.internal.watch.WatchedWork;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.util.ClassUtils;

/** The singleton {@code Lifecycle} beans, which {@code adopt: true} can name. */
record LifecycleBeans(ConfigurableListableBeanFactory beans) {

    boolean includeThatOf(WatchedWork entry) {
        return names().anyMatch(bean -> isWorkOf(bean, entry));
    }

    static boolean isWorkOf(String bean, WatchedWork entry) {
        BackgroundWork work = entry.work();
        return work instanceof BackgroundWork.Adoptable
                && !(work instanceof BackgroundWork.Job || work instanceof ProcessFault || entry.isAdopted())
                && work.id().equals(BeanFactoryUtils.transformedBeanName(bean));
    }

    /** The bean that an entry adopts, if any. It refuses an entry that names another sort of bean. */
    @Nullable
    String adoptedBy(String id, ModuleProperties own) {
        Predicate<String> named = name -> Spelling.relaxed(name).equals(Spelling.relaxed(id));
        String bean = names().filter(named).findFirst().orElse(null);
        String key = ModuleDeclaration.keyOf(id) + ".adopt";
        if (bean == null
                && own.adopt() != null
                && Stream.of(beans.getBeanDefinitionNames())
                        .filter(named)
                        .anyMatch(name -> !mayShareItsNameWithWork(name))) {
            throw new InvalidSetting(
                    key,
                    "Bean '" + id + "' is not a singleton Lifecycle bean, so the engine cannot tell whether it runs.",
                    "Implement Lifecycle or EngineModule.");
        }
        if (bean != null && own.process().command() != null) {
            throw new InvalidSetting(
                    key, "'" + id + "' is both an adopted bean and a process.", "Remove adopt or process.command.");
        }
        return bean;
    }

    private Stream<String> names() {
        return Stream.of(beans.getBeanNamesForType(Lifecycle.class, false, true));
    }

    // Whether work with this bean's name may yet appear, as a Quartz job does when it is scheduled later.
    private boolean mayShareItsNameWithWork(String bean) {
        Class<?> type = beans.getType(bean, false);
        return type != null
                && Stream.concat(Stream.of(type), ClassUtils.getAllInterfacesForClassAsSet(type).stream())
                        .anyMatch(implemented -> implemented.getName().startsWith("org.quartz.Job"));
    }
}
