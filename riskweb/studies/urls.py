"""The addresses of studies."""

from django.urls import include, path

from riskweb.projects.permissions import get_study
from riskweb.projects.urls import common_urls
from riskweb.projects.views.projects import import_project
from riskweb.studies.views import copy_inputs, editing, results, studies, tables

_study = [
    path("", studies.open_study, name="study"),
    path("inputs/", editing.inputs, name="study-inputs"),
    path("tables/<slug:key>/", tables.upload, name="study-table"),
    path("tables/<slug:key>/file/", tables.table_file, name="study-table-file"),
    path("take/<slug:what>/", copy_inputs.choose_source, name="study-borrow"),
    path("variants/", editing.variants, name="study-variants"),
    path("variants/new/", editing.variant, name="study-variant-new"),
    path("variants/<int:number>/", editing.variant, name="study-variant"),
    path("variants/<int:number>/delete/", editing.delete_variant, name="study-variant-delete"),
    path("results/", results.results, name="study-results"),
    path("results/<int:run_id>.<slug:suffix>", results.result_file, name="study-result-file"),
    path("report/", results.report, name="study-report"),
    *common_urls("study", get_study),
]

urlpatterns = [
    path("studies/", studies.study_list, name="studies"),
    path("studies/new/<slug:kind>/", studies.new_study, name="study-new"),
    path("studies/import/", import_project, {"type_name": "study"}, "study-import"),
    path("studies/<int:study_id>/", include(_study)),
]
