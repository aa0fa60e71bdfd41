from django.urls import include, path

from riskweb.projects.views import entries, history, intensities, projects, steps

_project = [
    path("", projects.open_project, name="project"),
    path("settings/", projects.settings, name="project-settings"),
    path("export/", projects.export_project, name="project-export"),
    path("duplicate/", projects.duplicate_project, name="project-duplicate"),
    path("delete/", projects.delete_project, name="project-delete"),
    path("history/", history.changes, name="project-history"),
    path("history/<int:pk>/", history.change, name="project-change"),
    path("objects/", steps.objects, name="project-objects"),
    path("hazards/", steps.hazards, name="project-hazards"),
    path("measures/", steps.measures, name="project-measures"),
    path("intensities/", intensities.intensities, name="project-intensities"),
    path("intensities/save/", intensities.save_intensities, name="intensities-save"),
    path("<slug:kind>/new/", entries.new, name="entry-new"),
    path("<slug:kind>/<int:pk>/edit/", entries.edit, name="entry-edit"),
    path("<slug:kind>/<int:pk>/duplicate/", entries.duplicate, name="entry-duplicate"),
    path("<slug:kind>/<int:pk>/delete/", entries.delete, name="entry-delete"),
]

urlpatterns = [
    path("projects/", projects.project_list, name="projects"),
    path("projects/new/", projects.new_project, name="project-new"),
    path("projects/import/", projects.import_project, name="project-import"),
    path("projects/<int:project_id>/", include(_project)),
]
