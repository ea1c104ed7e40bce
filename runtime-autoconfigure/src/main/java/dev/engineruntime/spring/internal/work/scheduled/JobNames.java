package dev.engineruntime.spring.internal.work.scheduled;

import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Method;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** Makes job ids that are the same in every process. The class name of a lambda is not. */
final class JobNames {

    /** Matches the text of {@code Object.toString()}: a class name, an at sign and a hash. */
    private static final Pattern OBJECT = Pattern.compile("([\\w.$]+?)(\\$\\$Lambda.*|\\$\\d+)?@\\p{XDigit}+");

    private static final Pattern METHOD = Pattern.compile("([\\w.$]+?)(?:\\$\\$[\\w$]+)?\\.(\\w+)");

    private final ConfigurableListableBeanFactory beans;

    JobNames(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    static String of(String beanName, Method method) {
        return shortened(beanName) + "-" + method.getName();
    }

    /** Names a task from its {@code toString()}, which is all that Spring exposes of a configurer's task. */
    Name of(Runnable task) {
        String text = printed(task);
        Matcher object = OBJECT.matcher(text);
        if (object.matches()) {
            boolean anonymous = object.group(2) != null;
            return new Name(owner(object.group(1)) + (anonymous ? "-task" : "-run"), anonymous, null, false, null);
        }
        Matcher method = METHOD.matcher(text);
        return method.matches() && ClassUtils.isPresent(method.group(1), beans.getBeanClassLoader())
                ? new Name(owner(method.group(1)) + "-" + method.group(2), false, null, true, beanOf(method.group(1)))
                // Its toString may hold customers' data, so that is used as the description and never as the id.
                : new Name("task", true, text.isEmpty() ? null : text, false, null);
    }

    private static String printed(Runnable task) {
        try {
            return requireNonNullElse(task.toString(), "");
        } catch (RuntimeException broken) {
            return "";
        }
    }

    /** The one bean of this class, if there is just one. */
    private @Nullable String beanOf(String className) {
        if (!ClassUtils.isPresent(className, beans.getBeanClassLoader())) {
            return null;
        }
        List<String> found = List.of(beans.getBeanNamesForType(
                ClassUtils.resolveClassName(className, beans.getBeanClassLoader()), true, false));
        List<String> notProxies = found.stream()
                .filter(name -> !found.contains("scopedTarget." + name))
                .toList();
        return notProxies.size() == 1 ? notProxies.get(0) : null;
    }

    private String owner(String className) {
        String bean = beanOf(className);
        return bean != null ? shortened(bean) : simpleName(className);
    }

    // An imported or nested class has its full class name as its bean name.
    private static String shortened(String beanName) {
        String name = beanName.replaceFirst("^scopedTarget\\.", "");
        return name.matches(".*[.$]\\p{Upper}\\w*") ? simpleName(name) : name;
    }

    private static String simpleName(String className) {
        return StringUtils.uncapitalizeAsProperty(className.replaceFirst(".*[.$]", ""));
    }

    /**
     * The name of a task.
     *
     * @param numbered whether even the first task of this name gets a number
     * @param text what it says of itself
     * @param bean for a method, the one bean that has it
     */
    record Name(
            String stem,
            boolean numbered,
            @Nullable String text,
            boolean ofMethod,
            @Nullable String bean) {

        String id(int number) {
            return numbered || number > 1 ? stem + "-" + number : stem;
        }
    }
}
